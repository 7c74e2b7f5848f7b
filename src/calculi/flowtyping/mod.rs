//! The `flowtyping` calculus.
