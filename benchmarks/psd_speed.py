"""How fast the reference computes PSD features, beside a floating-point FFT.

    python -m benchmarks.psd_speed

The signal is synthetic noise: 23 channels at 256 Hz, as in CHB-MIT. Times are CPU time.
"""

import time

import numpy as np

from hdc_reference.front_ends.signals.psd import Psd
from hdc_reference.options import Settings
from hdc_reference.samples import gather

SECONDS = 3600


def seconds(function):
    began = time.process_time()
    gather(x, function)
    return time.process_time() - began


x = np.random.default_rng(0).standard_normal((SECONDS, 23, 256), np.float32)
psd = Psd.fit(Settings(features="psd", sample_rate=256), x)
three = np.array([1, 300, 700])
fft = seconds(lambda batch: (np.abs(np.fft.rfft(batch.astype(float))) ** 2).sum(axis=-1))
every = seconds(psd.extract)
few = seconds(lambda batch: psd.extract_columns(batch, three))
print(
    f"All features take {every / fft:.2f} times the time of numpy's floating-point FFT, "
    f"and three selected ones {few / fft:.2f} times."
)
