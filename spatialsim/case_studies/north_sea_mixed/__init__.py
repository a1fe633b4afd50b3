"""The North Sea's mixed demersal fishery in 2019."""
