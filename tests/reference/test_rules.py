"""The training rules, against plain code and against what each is for."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.linalg import hadamard

import hdcgen
from hdc_reference.chip import supervise
from hdc_reference.errors import InputError
from hdc_reference.options import Settings
from hdc_reference.rules import RULES, adapt
from hdc_reference.rules.engine.lessons import Lessons
from hdc_reference.rules.engine.step import Contest, Tuning
from hdc_reference.rules.memories.compressed import compress
from hdc_reference.rules.memories.growing import GrowingMemory
from hdc_reference.storage import model_file
from hdc_reference.vectors.algebra import pack
from hdc_reference.vectors.associative_memory import AssociativeMemory
from hdc_reference.vectors.queries import Queries
from tests.support import blobs


def plainly(rule, bits, labels, slot_class, subtract, equal):
    """The on-chip rules for 32 dimensions, 6-bit counters, a rate of 2 and a margin of 4."""
    counters = np.zeros((len(slot_class), 32), int)
    for query, label in zip(bits, labels, strict=True):
        d = [int(((row < 0) != query).sum()) for row in counters]
        if rule == "multicentroid":
            d = [each if row.any() else 32 for each, row in zip(d, counters, strict=True)]
        ranked = sorted(range(len(d)), key=lambda slot: d[slot])
        own = next(slot for slot in ranked if slot_class[slot] == label)
        rival = next(slot for slot in ranked if slot_class[slot] != label)
        wrong = ranked[0] == rival
        add = 1
        take = 0
        if rule in ("retrain", "margin"):
            add = take = 2 * (wrong or (rule == "margin" and d[rival] - d[own] < 4))
        elif rule == "online":
            add = d[own] // 4
            take = (32 - d[rival]) // 4 * wrong
            take = add * wrong if equal else take
        elif rule == "multicentroid" and wrong:
            free = [s for s, c in enumerate(slot_class) if c == label and not counters[s].any()]
            own = [*free, own][0]
        for slot, weight in ((own, add), (rival, -take * subtract)):
            counters[slot] = np.clip(counters[slot] + np.where(query, -weight, weight), -32, 31)
    return counters


@pytest.mark.parametrize(("subtract", "equal"), [(True, False), (False, False), (True, True)])
@pytest.mark.parametrize("rule", [name for name in RULES if RULES[name].on_chip])
def test_steps_equal_plain_code(rule, subtract, equal, rng):
    labels = rng.integers(3, size=500)
    bits = ((rng.random((3, 32)) < 0.5)[labels] ^ (rng.random((500, 32)) < 0.33)).astype(np.uint8)
    memory = AssociativeMemory.blank(3, 32)
    if rule == "multicentroid":
        memory = GrowingMemory.of(memory, 2)
    options = {"subtract": subtract, "equal_weights": equal}
    tuning = Tuning.of(Settings(counter_bits=6, rate=2, margin=0.125, **options), 32)
    learnt = supervise(memory, Queries(pack(bits), 32), labels, rule, tuning).counters
    step = RULES[rule].on_chip.hardware
    assert np.array_equal(learnt, plainly(step, bits, labels, memory.slot_class, subtract, equal))


@pytest.mark.parametrize("counter_bits", [3, 16])
def test_bundling_at_once_equals_one_by_one(counter_bits, rng):
    labels = rng.integers(2, size=90)
    settings = Settings(counter_bits=counter_bits)
    queries = Queries(pack((rng.random((90, 70)) < rng.random(70)).astype(np.uint8)), 70)
    blank = AssociativeMemory.blank(2, 70)
    stepped = supervise(blank, queries, labels, "single", Tuning.of(settings, 70)).counters
    assert np.array_equal(RULES["single"](blank, queries, labels, settings).counters, stepped)
    assert (stepped.min() == -4) == (counter_bits == 3)


@pytest.fixture(scope="module")
def digits():
    data = hdcgen.load("digits")
    return (data.x[:800:2], data.y[:800:2]), (data.x[1:800:2], data.y[1:800:2])


BETTER = [
    {"rule": "retrain"},
    {"rule": "retrain", "subtract": False},
    {"rule": "retrain", "rate": 3},
    {"rule": "margin"},
    {"rule": "margin", "vectors": "integer"},
    {"rule": "online", "subtract": True},
    {"rule": "multicentroid", "passes": 10},
    {"rule": "multicentroid", "vectors": "integer", "reduce": "none"},
    {"rule": "adapt", "adapt": "errors"},
    {"rule": "adapt", "adapt": "gap"},
    {"rule": "adapt", "adapt": "both"},
    {"rule": "quant"},
    {"rule": "quant", "projection": "ternary"},
    {"rule": "single", "network": True},
]


@pytest.mark.parametrize("options", BETTER, ids=lambda each: " ".join(map(str, each.values())))
def test_fits_better_than_one_pass_and_survives_a_file(options, digits, tmp_path):
    (x, y), (unseen, _) = digits
    classifier = hdcgen.Classifier(dim=1024, **options).fit(x, y)
    assert classifier.score(x, y) > hdcgen.Classifier(dim=1024, rule="single").fit(x, y).score(x, y)
    classifier.save(tmp_path / "model.hdc")
    loaded = hdcgen.Classifier.load(tmp_path / "model.hdc")
    assert np.array_equal(loaded.distances(unseen), classifier.distances(unseen))
    assert np.array_equal(
        loaded.classes_[loaded.distances(unseen).argmin(1)], loaded.predict(unseen)
    )
    assert loaded.partial_fit(x, y).score(x, y) > 0.9


def test_online_copes_with_queries_that_are_much_alike(digits):
    """With half the span, half of every query is the same."""
    train, unseen = digits
    single, online = (
        hdcgen.Classifier(rule=rule, span="half").fit(*train).score(*unseen)
        for rule in ("single", "online")
    )
    assert online > single - 0.05
    equal = hdcgen.Classifier(rule="online", span="half", equal_weights=True).fit(*train)
    assert equal.score(*unseen) > online, "it subtracts without being told to, and gains by it"
    with pytest.raises(InputError, match="drop it, or --no-subtract"):
        equal.set_params(subtract=False).fit(*train)


def test_the_same_data_gives_the_same_bytes(digits):
    first, second = (hdcgen.Classifier(dim=256).fit(*digits[0]).model_ for _ in range(2))
    assert model_file.to_bytes(first) == model_file.to_bytes(second)


def test_retraining_keeps_its_best_pass_and_stops(digits):
    (x, y) = digits[0]
    options = {"dim": 64, "rule": "retrain", "order": "shuffled"}
    fits = [hdcgen.Classifier(**options, passes=n).fit(x, y) for n in (0, 1, 2, 3, 4, 500)]
    scores = [each.score(x, y) for each in fits]
    assert scores == sorted(scores)
    assert scores[0] < scores[-1] < 1
    assert fits[-1].model_.memory.passes < 30


def test_a_balanced_pass_shows_every_sample_and_evens_the_classes():
    labels = np.array([0] * 20 + [1] * 3 + [-1] * 4)
    examples = Lessons(Queries(np.zeros((27, 1), np.uint64), 64), labels, Settings())
    rows = examples.order()
    assert set(rows) == set(range(23))
    assert np.bincount(labels[rows]).tolist() == [20, 20]
    assert not np.array_equal(rows, examples.order(1))


@pytest.mark.parametrize(
    ("rule", "subtract"), [*((rule, None) for rule in RULES), ("online", True)]
)
def test_a_rare_class_is_still_found(rule, subtract, rng):
    """One sample in fifty, from a cloud that overlaps the common one."""

    def draw(common, rare):
        y = np.repeat([0, 1], [common, rare])
        return rng.normal(size=(len(y), 8)) + 0.9 * y[:, None], y

    def recalls(order):
        classifier = hdcgen.Classifier(dim=1024, rule=rule, subtract=subtract, order=order)
        right = classifier.fit(*train).predict(x) == y
        return right[y == 0].mean(), right[y == 1].mean()

    train = draw(1500, 30)
    (x, y) = draw(500, 500)
    common, rare = recalls("balanced")
    assert min(common, rare) > 0.5, "most of each class is found"
    if rule == "retrain" or subtract:
        assert rare > recalls("shuffled")[1] + 0.1


@pytest.mark.parametrize("reduce", ["merge", "remove"])
def test_two_patterns_in_one_class(reduce, rng):
    """Synthetic: one class lies in two clouds, on either side of the other class."""

    def draw(count):
        side = np.resize([-1, 0, 1, 0], count)
        return side[:, None] * 2 + rng.normal(size=(count, 6)), np.abs(side)

    train = draw(400)
    test = draw(400)
    single, grown, reduced = (
        hdcgen.Classifier(dim=1024, **options).fit(*train)
        for options in (
            {"rule": "single"},
            {"rule": "multicentroid", "reduce": "none"},
            {"rule": "multicentroid", "reduce": reduce},
        )
    )
    assert grown.score(*test) > single.score(*test) + 0.15
    assert reduced.score(*test) > single.score(*test) + 0.15
    assert reduced.model_.memory.slots <= grown.model_.memory.slots / 2


def test_the_adaptive_rate_follows_errors_and_gap():
    tuning = Tuning.of(Settings(rate=2), 1000)
    near, far = (Contest(0, 300 + gap, 1, 300, True, None) for gap in (1, 50))

    def weights(kind, errors):
        return [adapt.step_for(kind, errors)(each, tuning)[0][1] for each in (near, far)]

    early = [0.2]
    late = [0.2, 0.02, 0.02, 0.02]
    assert (weights("errors", early), weights("errors", late)) == ([10, 10], [2, 2])
    assert weights("gap", early) == weights("gap", late) == [2, 10]
    assert (weights("both", early), weights("both", late)) == ([6, 10], [2, 6])


def test_unlabelled_samples_help():
    data = hdcgen.load("digits")
    x = data.x[::2]
    y = data.y[::2].astype(int)
    unseen = (data.x[1::2], data.y[1::2].astype(int))
    few = np.concatenate([np.flatnonzero(y == digit)[:4] for digit in range(10)])
    marked = np.full(len(y), -1)
    marked[few] = y[few]
    semi = hdcgen.Classifier(dim=1024, rule="semi").fit(x, marked)
    blank = replace(semi.model_, memory=AssociativeMemory.blank(10, 1024))  # the same ranges
    alone = (
        hdcgen.Classifier.from_model(blank).set_params(rule="margin").partial_fit(x[few], y[few])
    )
    assert semi.classes_.tolist() == list(range(10))
    assert semi.score(*unseen) > alone.score(*unseen) + 0.02


def test_compression_uses_hadamard_rows(rng, digits):
    vectors = rng.integers(-9, 9, (2, 24))
    expected = sum(vectors[:, 8 * i : 8 * i + 8] * hadamard(8)[i] for i in range(3))
    assert np.array_equal(compress(vectors, 3), expected)
    full, short = (
        hdcgen.Classifier(dim=4096, vectors="integer", rule="single", compress=s).fit(*digits[0])
        for s in (None, 5)
    )
    assert short.model_.memory.bits < full.model_.memory.bits / 4
    assert short.score(*digits[1]) > full.score(*digits[1]) - 0.03


def test_quant_makes_an_integer_model_binary(rng):
    x, y = blobs(rng, spread=0.3)
    classifier = hdcgen.Classifier(dim=256, vectors="integer").fit(x, y)
    assert "--rule quant" in classifier.model_.memory.software_only
    for train in (classifier.set_params(rule="quant").partial_fit, classifier.fit):
        assert train(x, y).score(x, y) > 0.9
        assert classifier.model_.memory.software_only is None
        assert classifier.model_.memory.bits == 3 * 256


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"compress": 2, "network": True}, "choose one"),
        ({"projection": "ternary"}, "--rule quant"),
        ({"compress": 9}, "the limit is 8"),
        ({"counter_bits": 1}, "2 to 16"),
    ],
)
def test_options_that_cannot_work(options, message, rng):
    with pytest.raises(InputError, match=message):
        hdcgen.Classifier(dim=64, **options).fit(*blobs(rng))


def test_isolet_with_a_margin(data, cli):
    files = (data / "isolet-train.npz", "--test", data / "isolet-test.npz")
    said = cli("evaluate", *files, "--levels", 10, "--dim", 10_000, "--rule", "margin", "--json")
    assert said.json["accuracy"] >= 0.945


def test_retraining_lbp_on_dog_1(data, cli):
    options = ("--features", "lbp", "--lbp-length", 6, "--dim", 4096, "--rule", "retrain")
    said = cli("evaluate", data / "kaggle-dog1", "--cv", "seizure", *options, "--json")
    assert said.json["balanced_accuracy"] >= 0.82
