"""Forward models for JAGS. They take Homewater's data as read, and none of its equations."""
