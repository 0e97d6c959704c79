"""What a vehicle can carry, and where: statics, limits and presets."""
