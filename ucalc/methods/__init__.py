"""The methods. Each turns a Measurement into results, and `registry` lists them."""
