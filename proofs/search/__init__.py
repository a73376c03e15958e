"""The untrusted search. It proposes steps and counterexamples, and proves nothing itself."""
