"""The parts of the .pgui file: values as JSON, arrays as .npy members, and older versions."""
