"""The pictures in the README and the docs. Regenerate them with: python -m screenshots"""
