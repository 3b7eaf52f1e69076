//! Writes instance JSON, one node or arc per line. Instance hashes and golden tests pin these
//! bytes.

use crate::model::{ArcKind, Network, NodeTerms, Number, Output, Side};

pub fn write(network: &Network) -> String {
    let named = |k: usize, value: Number| field(&network.qualities[k], value);
    let components = network.inputs.iter().map(|input| {
        let quality = object(
            input
                .quality
                .iter()
                .enumerate()
                .map(|(k, &value)| named(k, value)),
        );
        object(
            terminal(&input.node)
                .into_iter()
                .chain([field("quality", quality)]),
        )
    });
    let limits = |output: &Output, side: Side| {
        object(
            output
                .limits
                .iter()
                .filter(|limit| limit.side == side)
                .map(|limit| named(limit.quality, limit.value)),
        )
    };
    let products = network.outputs.iter().map(|output| {
        let lower = Some(limits(output, Side::Lower)).filter(|limits| limits != "{}");
        let sides = [
            field("quality_lower", nullable(lower)),
            field("quality_upper", limits(output, Side::Upper)),
        ];
        object(terminal(&output.node).into_iter().chain(sides))
    });
    let arcs = |kind: ArcKind, tail: &str, head: &str| {
        list(network.arcs_of(kind).iter().map(|arc| {
            let (from, to) = network.ends(arc);
            let mut fields = vec![field(tail, string(from)), field(head, string(to))];
            if kind == ArcKind::Feed {
                fields.push(field("fraction", arc.share));
                fields.extend(arc.capacity.map(|bound| field("bound", bound)));
            } else {
                fields.push(field("bound", nullable(arc.capacity)));
            }
            fields.extend((!arc.cost.is_zero()).then(|| field("cost", arc.cost)));
            object(fields.into_iter())
        }))
    };
    let mut fields = vec![field("name", string(&network.name))];
    fields.extend(
        network
            .known_objective
            .map(|objective| field("objective", objective)),
    );
    fields.extend([
        field("components", list(components)),
        field("products", list(products)),
        field(
            "pool_size",
            object(
                network
                    .pools
                    .iter()
                    .map(|pool| field(&pool.name, nullable(pool.capacity))),
            ),
        ),
        field(
            "component_to_pool_fraction",
            arcs(ArcKind::Feed, "component", "pool"),
        ),
        field(
            "pool_to_product_bound",
            arcs(ArcKind::Delivery, "pool", "product"),
        ),
        field(
            "component_to_product_bound",
            arcs(ArcKind::Bypass, "component", "product"),
        ),
    ]);
    if !network.transfers().is_empty() {
        fields.push(field(
            "pool_to_pool_bound",
            arcs(ArcKind::Transfer, "from", "to"),
        ));
    }
    format!("{{\n  {}\n}}\n", fields.join(",\n  "))
}

fn terminal(node: &NodeTerms) -> [String; 4] {
    let name = field("name", string(&node.name));
    [
        name,
        field("lower", node.minimum),
        field("upper", nullable(node.capacity)),
        field("price", node.price),
    ]
}

fn string(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

fn nullable(value: Option<impl ToString>) -> String {
    value.map_or_else(|| "null".into(), |value| value.to_string())
}

fn field(key: &str, value: impl std::fmt::Display) -> String {
    format!("{}: {value}", string(key))
}

fn object(fields: impl Iterator<Item = String>) -> String {
    format!("{{{}}}", fields.collect::<Vec<_>>().join(", "))
}

fn list(entries: impl Iterator<Item = String>) -> String {
    let entries: Vec<String> = entries.collect();
    if entries.is_empty() {
        "[]".into()
    } else {
        format!("[\n    {}\n  ]", entries.join(",\n    "))
    }
}
