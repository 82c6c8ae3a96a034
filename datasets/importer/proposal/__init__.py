"""From cells and the user's options to a recipe, or to a question. Start with ``proposer``.

``tables`` and ``layouts`` find the tables by their shape. ``columns`` gives each column its role,
from ``headers`` and their ``vocabulary``. ``rows`` finds the readings, and ``series`` the curves.
``stages`` chooses among those, and ``units`` and ``zeros`` say how their numbers are to be taken.
``reuse`` does without all the headers' meanings: it fits an earlier recipe to another file.
"""
