//! The files in which the field's benchmark sets are distributed. Each reader knows one
//! collection's dialect, not the language that it is written in, and runs nothing.

mod ampl;
mod gams;
mod gams_data;
mod gams_text;
pub mod node_link;
mod tokens;

use super::Reading;
use tokens::Fault;

const WHAT_IS_READ: &str = "poolbench reads spreadsheets, its own JSON, Alfaki and Haugland's GAMS \
    tables, Dey and Gupte's AMPL data, and the node-link JSON of Luedtke and others";

/// `None` if the text is in none of the modelling languages.
pub fn parse(origin: &str, text: &str) -> Option<Result<Reading, String>> {
    let lines = text
        .lines()
        .map(str::trim)
        .filter(|line| !line.is_empty())
        .take(200);
    let lines: Vec<String> = lines
        .map(|line| line.chars().take(200).collect::<String>().to_lowercase())
        .collect();
    let first_word = |line: &String| {
        line.split([' ', '\t', ':', ';'])
            .next()
            .unwrap_or("")
            .to_owned()
    };
    let starts = |words: &[&str]| {
        lines
            .iter()
            .any(|line| words.contains(&first_word(line).as_str()))
    };
    let extension = origin
        .rsplit_once('.')
        .map_or(String::new(), |(_, extension)| extension.to_lowercase());
    let declares_data = starts(&["set", "sets", "param"]) && text.contains(';');
    let refusal = |format: &str| {
        Err(format!(
            "this is {format}, which holds no pooling network as such; {WHAT_IS_READ}"
        ))
    };
    Some(
        if extension == "mps" || starts(&["rows"]) && starts(&["name", "columns"]) {
            refusal("an MPS file")
        } else if declares_data
            && (text.contains(":=") || starts(&["param", "var"]))
            && extension != "gms"
            || extension == "mod"
        {
            ampl::parse(text)
                .map(Reading::from)
                .map_err(|cause| foreign("AMPL", &cause))
        } else if extension == "gms"
            || starts(&["$ontext", "$title", "$eolcom", "equations"])
            || declares_data
        {
            gams::parse(text).map_err(|cause| foreign("GAMS", &cause))
        } else if extension == "lp"
            || starts(&["minimize", "maximize", "minimise", "maximise", "min", "max"])
                && starts(&["subject", "st", "s.t.", "end"])
        {
            refusal("an LP file")
        } else {
            return None;
        },
    )
}

fn foreign(language: &str, fault: &Fault) -> String {
    match fault {
        Fault::Dialect(cause) => format!(
            "{cause}. This {language} file is not in a dialect that is read: {WHAT_IS_READ}"
        ),
        Fault::Network(cause) => cause.clone(),
    }
}
