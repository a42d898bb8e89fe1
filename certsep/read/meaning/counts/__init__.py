"""Raw counts, as labs save them."""
