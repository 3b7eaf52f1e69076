use pooling::inspect::{Class, Structure, classes};
use pooling::{Method, Reading};
use serde::Serialize;

use super::common::InstanceFile;
use super::console::print;
use crate::experiment::row::one_line;
use crate::report::text_table;

const CAVEAT: &str =
    "Complexity belongs to a class of networks, not to one instance: a member of a hard class may be easy.
Rows 5 to 7 are polynomial only while the number named stays fixed; the LP counts below show what it costs here.";

/// Show a network's sizes, its complexity classes, and the methods that apply
#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    instance: InstanceFile,
    /// Print the findings as JSON
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Findings {
    name: String,
    #[serde(flatten)]
    structure: Structure,
    table_2: Vec<Class>,
    methods: Vec<Applicability>,
    auto: Method,
    /// Of a spreadsheet.
    columns: Vec<Column>,
}

#[derive(Serialize)]
struct Column {
    heading: String,
    read_as: String,
}

#[derive(Serialize)]
struct Applicability {
    method: Method,
    applies: bool,
    /// Decimal digits.
    most_lps: Option<String>,
    reason: Option<String>,
}

impl Arguments {
    pub fn run(self) -> anyhow::Result<()> {
        let findings = Findings::new(&self.instance.read()?);
        print(&if self.json {
            serde_json::to_string(&findings)? + "\n"
        } else {
            findings.text()
        })
    }
}

impl Findings {
    fn new(
        Reading {
            network, columns, ..
        }: &Reading,
    ) -> Self {
        let structure = Structure::of(network);
        let applicability = |&method: &Method| {
            let (most_lps, reason) = method
                .most_lps(network)
                .map_or_else(|why| (None, Some(why)), |most| (most, None));
            Applicability {
                method,
                applies: reason.is_none(),
                most_lps,
                reason,
            }
        };
        let methods = Method::ALL
            .iter()
            .filter(|&&method| method != Method::Auto)
            .map(applicability)
            .collect();
        Self {
            name: network.name().into(),
            structure,
            table_2: classes(&structure),
            methods,
            auto: Method::Auto.resolve(network),
            columns: columns
                .iter()
                .cloned()
                .map(|(heading, read_as)| Column { heading, read_as })
                .collect(),
        }
    }

    fn text(&self) -> String {
        let s = &self.structure;
        let auxiliary = if s.bypass_arcs > 0 {
            format!(" ({} of them auxiliary, one per bypass arc)", s.bypass_arcs)
        } else {
            String::new()
        };
        let mut text = format!(
            "{}\nSizes:            inputs {}, pools {}{auxiliary}, outputs {}, qualities {}\n",
            one_line(&self.name),
            s.inputs,
            s.pools,
            s.outputs,
            s.qualities
        );
        text += &format!(
            "Largest degrees:  input out {}, pool in {}, pool out {}, output in {}\n\n",
            s.input_out_degree, s.pool_in_degree, s.pool_out_degree, s.output_in_degree
        );
        if !self.columns.is_empty() {
            let rows = self
                .columns
                .iter()
                .map(|column| vec![column.heading.clone(), column.read_as.clone()]);
            text += &(text_table(&["column", "read as"], &Vec::from_iter(rows)) + "\n");
        }
        if s.pool_to_pool_arcs > 0 {
            text += &format!(
                "Arcs between pools: {}. That makes it a generalised pooling problem, which the paper's Table 2 does not cover.\nThe class of all such networks is strongly NP-hard.\n",
                s.pool_to_pool_arcs
            );
        } else if self.table_2.is_empty() {
            text += "No row of the paper's Table 2 covers this network. The class of all standard networks is strongly NP-hard.\n";
        } else {
            text += "It belongs to these classes of the paper's Table 2:\n";
        }
        for Class {
            row,
            class,
            complexity,
            reference,
            ..
        } in &self.table_2
        {
            text += &format!(
                "  row {row:<2}  {class}: the class is {complexity}\n          {reference}\n"
            );
        }
        let row = |applicability: &Applicability| {
            let work = match (&applicability.reason, &applicability.most_lps) {
                (Some(why), _) => format!("does not apply: {why}"),
                (_, Some(most)) if most.len() > 15 => format!("under 10^{}", most.len()),
                (_, Some(most)) => most.clone(),
                _ => "no fixed bound; it stops at its gap".into(),
            };
            let pruned = if applicability.method == Method::Search && applicability.applies {
                "; pruning usually leaves far fewer"
            } else {
                ""
            };
            vec![applicability.method.to_string(), work + pruned]
        };
        let methods = text_table(
            &["method", "LPs at most"],
            &self.methods.iter().map(row).collect::<Vec<_>>(),
        );
        let caveat = CAVEAT
            .lines()
            .take(if s.pools == 1 { 2 } else { 1 })
            .collect::<Vec<_>>()
            .join("\n");
        format!(
            "{text}\n{caveat}\n\n{methods}\n`auto` chooses `{}`.\n",
            self.auto
        )
    }
}
