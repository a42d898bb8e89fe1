"""What a variable's name says about its content. A name can cast doubt, or lift it; it changes no number."""

import re

_KET = re.compile("psi|ψ|ket|state|statevector|statevec|wavefunction|amplitudes?")
_DENSITY = re.compile("rhos?|ρ|varrho|dm|density|densitymatrix")
_STATE = re.compile(f"{_KET.pattern}|{_DENSITY.pattern}|states|kets|psis")
_OTHER_MATRIX = re.compile(
    "psis?|ψ|kets?|amplitudes?|eigenvectors|eigvecs|evecs|cov|covariance|confusion|calibration|unitary"
    "|coeffs?|coefficients|chi|χ|process"
)
_FOOTER = re.compile("(?i)sum|total|trace|method|sample")
_REFERENCE = re.compile(
    "target|ideal|theory|theoretical|th|expected|ref|reference|guess|initial|init|identity|witness|noise"
)
_RESULTS = (
    "counts?|coincidences?|probabilit(?:y|ies)|populations?|purit(?:y|ies)|fidelit(?:y|ies)|eigenvalues?"
    "|expectations?|histogram"
)
_OTHER = re.compile(
    f"{_RESULTS}|probs?|pops?|singles|shots|t|times?|timestamps?|seconds|durations?|delays?|qubits?|sites?"
    "|eigs?|evals|eigvals|spectrum|energy|energies|weights?|angles?|phases?|thetas?|visibilit(?:y|ies)"
    "|freqs?|frequency|frequencies|voltages?|powers?|temperatures?|rates?|intensity|intensities|parity"
    "|parities|concurrences?|negativity|negativities|correlators?|correlations?|diag|diagonal|dims?|shape"
    "|size|index|indices|idx|ids?|seeds?|labels?|settings?|efficiency|efficiencies"
)
ERROR_WORDS = "errs?|errors?|unc|uncert|uncertainty|uncertainties|std|stds|stddev|stderr|errorbars?|±"
_ERROR = re.compile(ERROR_WORDS)
_VAGUE = re.compile("data|values?|array|matrix|vector|")


def _words(text: str) -> list[str]:
    return [word.lower() for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|[^\W\d_a-zA-Z]|±", text)]


def _own_words(name: str) -> list[str]:
    """The words of the last part of a path such as run.rho.data that says anything."""
    parts = (_words(part) for part in reversed(re.split("[./!]", name[-200:])))
    return next((words for words in parts if not all(map(_VAGUE.fullmatch, words))), [])


def names_errors(name: str) -> bool:
    return any(map(_ERROR.fullmatch, _own_words(name)))


def names_something_else(name: str) -> bool:
    """Whether the name is that of a list which is no state, such as counts or times."""
    words = _own_words(name)
    if _FOOTER.fullmatch(name):
        return True
    if words and _STATE.fullmatch(words[0]):  # psi_t is a state, but state_counts is not
        return any(re.fullmatch(f"{_RESULTS}|probs?|labels?|times|{ERROR_WORDS}", word) for word in words)
    is_state = bool(words) and bool(_STATE.fullmatch(words[-1]))  # two_qubit_state
    return not is_state and (any(map(_OTHER.fullmatch, words)) or names_errors(name))


def names_a_ket(name: str) -> bool:
    return any(map(_KET.fullmatch, _own_words(name))) and not names_something_else(name)


def names_a_state(name: str) -> bool:
    return any(map(_STATE.fullmatch, _own_words(name))) and not names_something_else(name)


def names_a_density_matrix(name: str) -> bool:
    return any(map(_DENSITY.fullmatch, _own_words(name))) and not names_a_ket(name)


def names_another_matrix(name: str) -> bool:
    """Whether a square matrix of this name is no operator on the parties, but kets or a calibration."""
    words = _own_words(name)
    return any(map(_OTHER_MATRIX.fullmatch, words)) and not any(map(_DENSITY.fullmatch, words))


def names_phases(name: str) -> bool:
    return not {"phase", "phases", "arg", "args"}.isdisjoint(_own_words(name))


def names_a_real_part(name: str) -> bool:
    words = set(_own_words(name))
    return bool(words & {"re", "real"}) and not words & {"im", "imag", "imaginary"}


def names_a_reference(name: str) -> bool:
    """Whether the name is that of something to compare the user's state with."""
    return any(map(_REFERENCE.fullmatch, _words(name[-200:])))


def result_named_in(title: str) -> str:
    """A word such as "counts" in a title that speaks of no ket; or nothing."""
    words = _words(title)
    if any(_KET.fullmatch(word) and word != "state" for word in words):
        return ""
    return next((word for word in words if re.fullmatch(_RESULTS, word)), "")
