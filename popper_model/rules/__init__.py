"""The rules that every engine shares: plain functions of numbers."""
