"""What the methods say of a batch of walls: ratings, margins and chances, alone or in rooms."""
