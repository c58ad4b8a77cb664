"""Small learned estimates of the moves to come. They steer beams and dives, and prove nothing."""
