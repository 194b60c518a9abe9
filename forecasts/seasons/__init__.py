"""Turns a stock's counts into the table that the models read: Evidence -> CountSpans -> DailyCounts -> SeasonTable.

`build` runs the steps. `spans` cuts the counts at a date, `by_day` lays them out by season and day, and `gap_filling`
adds up the sites and estimates the days that were not counted.
"""
