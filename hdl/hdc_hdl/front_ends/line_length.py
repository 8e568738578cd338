"""The line length front end."""

from .channel_sum import ChannelSumFrontEnd


class LineLengthFrontEnd(ChannelSumFrontEnd):
    differences = True
