"""Jobs that have begun and now collide, and how they wait as little as they can."""
