/* Classifies digits on two cores, and teaches one of them. litex_system.py writes digits.h. */
#include <stdio.h>

#include "board.h"
#include "digits.h"
#include "pupil_driver.h"
#include "reader_driver.h"

#define COUNT(array) (sizeof array / sizeof *array)

static reader_t reader;
static pupil_t pupil;
static volatile int answer;

static void take_answer(void)
{
    answer = checked(reader_receive(&reader, NULL));
}

/* The core interrupts when it has a result, so the processor is free until then. */
static void read_digits(void)
{
    reader_value_t levels[READER_VALUES];

    on_interrupt(READER_INTERRUPT, take_answer);
    printf("reader: ");
    for (size_t digit = 0; digit < COUNT(tests); digit++) {
        checked(reader_quantise_int(tests[digit], levels));
        answer = -1;
        checked(reader_send(&reader, levels, READER_VALUES, 0));
        reader_enable_irq(&reader, READER_STATUS_RESULT_READY); /* only now is the handle free */
        while (answer < 0) {}
        reader_enable_irq(&reader, 0);
        putchar('0' + answer);
    }
    putchar('\n');
}

/* Here the driver waits for each result. */
static void examine_pupil(const char *when)
{
    pupil_value_t levels[PUPIL_VALUES];

    printf("pupil %s: ", when);
    for (size_t digit = 0; digit < COUNT(tests); digit++) {
        checked(pupil_quantise_int(tests[digit], levels));
        putchar('0' + checked(pupil_classify(&pupil, levels, PUPIL_VALUES, NULL)));
    }
    putchar('\n');
}

static void teach_pupil(void)
{
    pupil_value_t levels[PUPIL_VALUES];

    for (size_t digit = 0; digit < COUNT(training); digit++) {
        checked(pupil_quantise_int(training[digit], levels));
        checked(pupil_learn(&pupil, levels, PUPIL_VALUES, training_labels[digit]));
    }
}

int main(void)
{
    checked(reader_init(&reader, READER_BASE));
    checked(pupil_init(&pupil, PUPIL_BASE));
    read_digits();
    examine_pupil("before");
    teach_pupil();
    examine_pupil("after");
    return 0;
}
