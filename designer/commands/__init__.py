"""The commands of `kingpost`. They never import Qt."""
