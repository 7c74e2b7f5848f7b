//! Runs a whole lemma as two routines.

use smallvec::SmallVec;

use crate::model::compiling::{LemmaCode, Manner, Word, has};
use crate::model::solving::{Machine, Pass};

impl Machine<'_> {
    /// Whether the hypotheses have from one to `most` solutions, and the conclusion holds of each.
    /// False says nothing.
    pub fn holds_directly(
        &mut self,
        lemma: &LemmaCode,
        arguments: &[Word],
        (pass, fuel): (Pass, i64),
        most: usize,
    ) -> bool {
        let Some([hypotheses, conclusion]) = lemma.routines else { return false };
        let routine = &self.code.routines[hypotheses as usize];
        if arguments.iter().enumerate().any(|(at, word)| word.is_open() == has(routine.inputs, at))
        {
            return false;
        }
        let query = self.ask(lemma.hypotheses, arguments, pass, fuel);
        let address = self.store(arguments);
        let [asked, concluded] =
            [lemma.hypotheses, lemma.conclusion].map(|entry| self.outermost_call(entry, address));
        let count = self.run_routine(hypotheses, &asked, Manner::default()).unwrap_or(0);
        let mut solutions =
            SmallVec::<[Word; 8]>::from_slice(&self.memory.direct.solutions).into_iter();
        let holds = (1..=most).contains(&count)
            && (0..count).all(|_| {
                let outputs = (0..arguments.len()).filter(|at| has(routine.outputs, *at));
                for (at, output) in outputs.zip(&mut solutions) {
                    self.memory.heap[address as usize + at] = output;
                }
                self.fuel = fuel;
                let once = Manner { is_once: true, ..Manner::default() };
                self.run_routine(conclusion, &concluded, once).is_some_and(|count| count > 0)
            });
        self.close(query);
        holds
    }
}
