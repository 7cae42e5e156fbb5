"""What a user's class declares, overrides and mentions. All tools read it from here."""
