"""The mean amplitude front end."""

from .channel_sum import ChannelSumFrontEnd


class AmplitudeFrontEnd(ChannelSumFrontEnd):
    differences = False
