"""The notation-free process graph, its checks and its layout, and the reading of IDEF0.

Private to repairsim, with all its sub-packages: use `repairsim.read_model`.
"""
