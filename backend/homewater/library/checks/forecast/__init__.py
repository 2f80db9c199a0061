"""The forecast study: would the chances have come true?"""
