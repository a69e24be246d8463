"""The families of equipment. In each, one file has the keys and equations, with the guesses and rules beside it."""
