//! One row for each submission, as a table and as CSV.

use unicode_width::UnicodeWidthStr;

use super::{Case, Status, printable};

/// A folder, and how each testbench went on it.
#[derive(Clone, Debug)]
pub struct Submission {
    pub name: String,
    pub cases: Vec<Case>,
}

impl Submission {
    /// The worst of its tests.
    pub fn verdict(&self) -> Status {
        self.cases.iter().map(|case| case.status).max().unwrap_or(Status::Error)
    }

    fn row(&self) -> Vec<String> {
        let passed = self.cases.iter().filter(|case| case.status.passed()).count();
        let worst = self.cases.iter().find(|case| case.status == self.verdict() && !case.status.passed());
        let reason = worst.map(|case| format!("{}: {}", case.name, case.reason())).unwrap_or_default();
        let summary =
            [self.name.clone(), self.verdict().name().into(), passed.to_string(), self.cases.len().to_string()];
        summary.into_iter().chain(self.cases.iter().map(|case| case.status.name().into())).chain([reason]).collect()
    }
}

fn rows(submissions: &[Submission]) -> Vec<Vec<String>> {
    let tests = submissions.iter().take(1).flat_map(|submission| &submission.cases).map(|case| case.name.as_str());
    let heads = ["submission", "verdict", "passed", "total"].into_iter().chain(tests).chain(["reason"]);
    let rows = [heads.map(String::from).collect()].into_iter().chain(submissions.iter().map(Submission::row));
    let one_line = |cell: &String| printable(cell).replace(['\n', '\t'], " ");
    rows.map(|row: Vec<String>| row.iter().map(one_line).collect()).collect()
}

/// Columns are measured in terminal cells, of which a Chinese character takes two.
pub fn table(submissions: &[Submission]) -> String {
    let rows = rows(submissions);
    let width = |column: usize| rows.iter().map(|row| row[column].width()).max().unwrap_or(0);
    let widths: Vec<_> = (0..rows[0].len()).map(width).collect();
    let line = |row: &Vec<String>| {
        let padded = |(cell, width): (&String, &usize)| format!("{cell}{}  ", " ".repeat(width - cell.width()));
        let cells: String = row.iter().zip(&widths).map(padded).collect();
        format!("{}\n", cells.trim_end())
    };
    rows.iter().map(line).collect()
}

pub fn csv(submissions: &[Submission]) -> String {
    let line = |row: &Vec<String>| row.iter().map(|cell| field(cell)).collect::<Vec<_>>().join(",") + "\r\n";
    rows(submissions).iter().map(line).collect()
}

/// A spreadsheet runs a cell that starts like a formula, unless an apostrophe goes first. In many countries it also
/// starts a cell at a semicolon.
fn field(cell: &str) -> String {
    let defused = |part: &str| match part.trim_start_matches([' ', '"']).starts_with(['=', '+', '-', '@']) {
        true => format!("'{part}"),
        false => part.to_owned(),
    };
    let text = cell.split(';').map(defused).collect::<Vec<_>>().join(";");
    if text.contains([',', ';', '"']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
}
