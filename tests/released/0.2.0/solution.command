solve table.yaml --vary Repeatability.n=1..100 --until 'U(E) <= 0.7 µm'
