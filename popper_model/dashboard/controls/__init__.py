"""The page's controls: what they show, and what each of them does to one browser's session."""
