//! A comparison as a Markdown table. QuickChick is the first side, and each other is set against it.

use crate::{Effort, ROUNDS, Rate, Result};

pub struct Table {
    lines: Vec<String>,
    /// For each side, its time for each bug and claim so far.
    seconds: Vec<Vec<f64>>,
}

pub fn median(mut figures: Vec<f64>) -> f64 {
    figures.sort_by(f64::total_cmp);
    figures[figures.len() / 2]
}

fn geometric_mean(figures: &[f64]) -> f64 {
    (figures.iter().map(|figure| figure.ln()).sum::<f64>() / figures.len() as f64).exp()
}

fn duration(seconds: f64) -> String {
    match seconds {
        ..0.001 => format!("{:.0} µs", seconds * 1e6),
        ..1.0 => format!("{:.1} ms", seconds * 1e3),
        _ => format!("{seconds:.2} s"),
    }
}

impl Table {
    pub fn new(title: &str, sides: &[&str]) -> Table {
        let head = format!("| {title} | {} | Times as fast |", sides.join(" | "));
        let rule = format!("|---|{}", "--:|".repeat(sides.len() + 1));
        Table { lines: vec![head, rule], seconds: vec![Vec::new(); sides.len()] }
    }

    fn row(&mut self, label: &str, cells: impl Iterator<Item = String>, seconds: &[f64]) {
        let ratios = seconds[1..].iter().map(|ours| format!("{:.2}", seconds[0] / ours));
        let (cells, ratios) = (Vec::from_iter(cells), Vec::from_iter(ratios));
        self.lines.push(format!("| {label} | {} | {} |", cells.join(" | "), ratios.join(", ")));
    }

    pub fn times(&mut self, label: &str, seconds: &[f64]) {
        self.row(label, seconds.iter().copied().map(duration), seconds);
    }

    /// `round` gives a rate for each side.
    pub fn rates(&mut self, claim: &str, round: impl Fn(u64) -> Result<Vec<Rate>>) -> Result<()> {
        let rounds: Vec<Vec<Rate>> = (0..ROUNDS as u64).map(round).collect::<Result<_>>()?;
        let rate =
            |side: usize| median(rounds.iter().map(|it| it[side].tests_per_second).collect());
        let rates: Vec<f64> = (0..self.seconds.len()).map(rate).collect();
        let cell = |(rate, first): (&f64, &Rate)| format!("{rate:.0} ({:.1})", first.mean_size);
        let seconds: Vec<f64> = rates.iter().map(|rate| 1.0 / rate).collect();
        let label = format!("Tests a CPU second (mean size), {claim}");
        self.row(&label, rates.iter().zip(&rounds[0]).map(cell), &seconds);
        Ok(())
    }

    /// Each side has an effort for each bug.
    pub fn efforts(&mut self, claim: &str, sides: &[Vec<Effort>]) -> Result<()> {
        for Effort { bug, .. } in &sides[0] {
            let efforts = sides.iter().map(|side| side.iter().find(|effort| effort.bug == *bug));
            let efforts: Vec<&Effort> =
                efforts.collect::<Option<_>>().ok_or_else(|| format!("a side lacks {bug}"))?;
            let seconds: Vec<f64> = efforts.iter().map(|effort| effort.seconds).collect();
            self.seconds.iter_mut().zip(&seconds).for_each(|(all, one)| all.push(*one));
            let cell = |it: &&Effort| format!("{} ({:.0})", duration(it.seconds), it.tests);
            self.row(&format!("{bug} (tests), {claim}"), efforts.iter().map(cell), &seconds);
        }
        Ok(())
    }

    pub fn print(mut self) {
        let means: Vec<f64> = self.seconds.iter().map(|side| geometric_mean(side)).collect();
        self.times("Geometric mean of the mean CPU times to a bug", &means);
        println!("{}\n", self.lines.join("\n"));
    }
}
