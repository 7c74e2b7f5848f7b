//! The `recency` calculus.
