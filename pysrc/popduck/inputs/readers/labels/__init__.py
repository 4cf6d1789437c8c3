"""What one cell says: a number, an age, a sex, a period or a territory."""
