"""What the report says, whatever its format."""
