# `make` proves the theorem, and builds the program `checker`.
# `make audit` has Coq's own small checker go over the proofs again, and compares the axioms with the expected ones.
# It also refuses any directive for the extraction that is not in Extract.v.
SOURCES := $(filter-out Extract.v Assumptions.v,$(wildcard *.v */*.v))
COQ := coqc -q -noglob -Q . Certsep
export LC_ALL := C

checker: driver.ml kernel.ml
	ocamlfind ocamlopt -w -a -inline 200 -package zarith -linkpkg kernel.mli kernel.ml driver.ml -o $@

kernel.ml: Extract.v Soundness.vo Show.vo
	$(COQ) $<

%.vo: %.v
	$(COQ) $<

.PHONY: audit
audit: $(SOURCES:.v=.vo)
	! grep -E '\b(Extract(ion)? +[A-Z]|Extr[A-Z]|Load |Declare +ML)' $(SOURCES)
	coqchk -silent -Q . Certsep $(addprefix -norec Certsep.,$(subst /,.,$(SOURCES:.v=)))
	$(COQ) Assumptions.v | grep '^[^ ]' | sed -n '/^Axioms:/,$$ { /^Axioms:/d; s/ .*//; p; }' | sort | diff assumptions.txt -

.depend: $(SOURCES)
	coqdep -Q . Certsep $^ > $@

include .depend
