"""What runs methods: one evaluation, and the studies that run them many times."""
