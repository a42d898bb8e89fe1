# `make` proves the theorem, and builds the program `checker`. `make audit` also re-checks the proofs.
SOURCES := $(filter-out Extract.v,$(wildcard *.v */*.v))
COQ := coqc -q -Q . Certsep

checker: driver.ml kernel.ml
	ocamlfind ocamlopt -w -a -inline 200 -package zarith -linkpkg kernel.mli kernel.ml driver.ml -o $@

kernel.ml: Extract.v Soundness.vo Show.vo
	$(COQ) -noglob $<

%.vo: %.v
	$(COQ) -noglob $<

.depend: $(SOURCES)
	coqdep -Q . Certsep $^ > $@

include .depend
