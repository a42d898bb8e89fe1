"""Files and objects in, exact matrices out."""
