"""A model solved at many values of its inputs."""
