"""Who knows whom on the Mesa engine, and how ties are made when people come and go."""
