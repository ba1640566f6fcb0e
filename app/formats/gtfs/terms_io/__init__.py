"""The terms of booking in a feed: deadlines, hours, and where one may get on and off."""
