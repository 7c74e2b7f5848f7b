//! The ReScript compiler and Node as an outside implementation of `dataflow`.

use std::time::Duration;

use super::app::Failure;
use crate::Handle;
use crate::differential::Implementation;

pub fn compiler(calculus: Handle, _timeout: Duration) -> Result<Box<dyn Implementation>, Failure> {
    Err(Failure::lacks(calculus, "translation to ReScript"))
}
