//! The `privatestate` calculus.
