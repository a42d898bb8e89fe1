"""What each question requires of its problem, its proof and its claim."""
