//! The `dataflow` calculus.
