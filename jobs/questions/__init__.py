"""The questions that runcast asks a person when the data do not tell it something.

docs/recipes/question.md explains how to add a kind of question.
"""
