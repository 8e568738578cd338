/* The inner loops of retraining. learner.py defines their results, and a test holds the two equal.
 *
 * A vector is `words` 64-bit words, with dimension 0 in the lowest bit and zeros past `width`.
 *
 * Most slots are far from a query and change little in a pass, so their distances are not computed
 * (Elkan 2003). `bounds[row][slot]` is at most the distance from a query to `base[slot]`, an earlier
 * copy of the prototype. If the prototype has since drifted by n bits, it is at most n bits nearer. */
#include <stdint.h>

static int64_t distance(const uint64_t *a, const uint64_t *b, int64_t words) {
  int64_t bits = 0;
  for (int64_t w = 0; w < words; w++) bits += __builtin_popcountll(a[w] ^ b[w]);
  return bits;
}

typedef uint16_t __attribute__((may_alias)) part;

/* Add the bipolar query `rate` times to one slot's counters, or `take` it; saturate; binarise again.
 * The counter of bit b of 16-bit part p is counters[b * parts + p], which lets the loop vectorise. */
static void add(int16_t *restrict counters, uint64_t *prototype, const uint64_t *query,
                int64_t width, int take, int16_t rate, int16_t low, int16_t high) {
  int64_t parts = (width + 63) / 64 * 4;
  const part *restrict bits = (const part *)query;
  part *restrict signs = (part *)prototype;
  int16_t top = high - rate;
  int16_t bottom = low + rate;
  for (int64_t p = 0; p < parts; p++) signs[p] = 0;
  for (int b = 0; b < 16; b++, counters += parts) {
    uint16_t mask = 1 << b;
    uint16_t raises = take ? mask : 0;
    for (int64_t p = 0; p < parts; p++) {
      int16_t was = counters[p];
      int16_t up = (was < top ? was : top) + rate;
      int16_t down = (was > bottom ? was : bottom) - rate;
      int16_t value = (uint16_t)(bits[p] & mask) == raises ? up : down;
      counters[p] = value;
      signs[p] |= (value >> 15) & mask;
    }
  }
  if (width % 64) prototype[width / 64] &= (UINT64_C(1) << width % 64) - 1;
}

/* For each query the nearest slot; among equals, the lowest. `found` comes in holding guesses.
 * Afterwards `bounds` are relative to `prototypes`, which the caller must copy to `base`. */
void nearest(const uint64_t *queries, const uint64_t *prototypes, const uint64_t *base,
             int32_t *bounds, int64_t *found, int64_t count, int64_t slots, int64_t words) {
  int64_t drift[slots];
  for (int64_t s = 0; s < slots; s++)
    drift[s] = distance(prototypes + s * words, base + s * words, words);
  for (int64_t row = 0; row < count; row++, bounds += slots, queries += words) {
    int64_t guess = found[row];
    int64_t best = distance(queries, prototypes + guess * words, words);
    bounds[guess] = best;
    for (int64_t s = 0; s < slots; s++) {
      if (s == guess || (bounds[s] -= drift[s]) > best) continue;
      bounds[s] = distance(queries, prototypes + s * words, words);
      if (bounds[s] < best || (bounds[s] == best && s < found[row])) {
        best = bounds[s];
        found[row] = s;
      }
    }
  }
}

/* One pass over `rows`. Gives how many samples needed a correction. */
int64_t correct(const uint64_t *queries, uint64_t *prototypes, const uint64_t *base,
                const int32_t *bounds, int16_t *counters, const int64_t *slot_class,
                const int64_t *rows, const int64_t *labels, int64_t count, int64_t slots,
                int64_t width, int64_t margin, int64_t rate, int64_t subtract, int64_t low,
                int64_t high) {
  int64_t words = (width + 63) / 64;
  int64_t corrected = 0;
  int64_t drift[slots];
  for (int64_t s = 0; s < slots; s++)
    drift[s] = distance(prototypes + s * words, base + s * words, words);
  for (int64_t n = 0; n < count; n++) {
    const uint64_t *query = queries + rows[n] * words;
    int64_t label = labels[rows[n]];
    int64_t own = 0;
    int64_t rival = -1;
    int64_t near = INT64_MAX;
    int64_t bits;
    for (int64_t s = 0; s < slots; s++)
      if (slot_class[s] == label && (bits = distance(query, prototypes + s * words, words)) < near) {
        near = bits;
        own = s;
      }
    int64_t far = near + (margin ? margin : 1); /* a rival this far away changes nothing */
    for (int64_t s = 0; s < slots; s++)
      if (slot_class[s] != label && bounds[rows[n] * slots + s] - drift[s] < far &&
          (bits = distance(query, prototypes + s * words, words)) < far) {
        far = bits;
        rival = s;
      }
    if (rival < 0 || (!margin && far == near && own < rival)) continue;
    corrected++;
    for (int side = 0; side <= subtract; side++) {
      int64_t s = side ? rival : own;
      add(counters + s * words * 64, prototypes + s * words, query, width, side, rate, low, high);
      drift[s] = distance(prototypes + s * words, base + s * words, words);
    }
  }
  return corrected;
}
