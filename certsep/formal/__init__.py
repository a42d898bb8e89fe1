"""The specification in Coq, the checker that is proved against it, and the means to build and run that."""
