"""Keys, parties, tonnes and proposals: from where the fish are to who may catch them."""
