(* What a user compiles after each edit of the rules: the model, and 10,000 tests of it. *)
Load "Etna".

QuickChick (silently (derived 6 1) (single NoBug)).
