# tasks.py says what each target does. Pass ARGS to it: make run ARGS="--port 9000"
PYTHON ?= python3

.PHONY: run test check docs bench floors

run test check docs bench floors:
	$(PYTHON) tasks.py $@ $(ARGS)
