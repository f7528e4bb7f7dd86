import pytest


@pytest.fixture
def panel():
    """The axes of a figure whose title starts with the given words."""

    def find(figure, title):
        (axes,) = (axes for axes in figure.axes if axes.get_title("left").startswith(title))
        return axes

    return find


@pytest.fixture
def line():
    """The points of the line whose label starts with the given words."""

    def find(axes, label):
        (found,) = (line for line in axes.lines if line.get_label().startswith(label))
        return found.get_xydata()

    return find
