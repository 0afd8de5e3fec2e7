//! The driver behind `benches/compare`.

mod fields;
mod measure;
mod odeint;

use dsplit::schemes::{BlanesMoan4, CarpenterKennedy4};
use fields::{Field, Task};
use std::process::ExitCode;

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let count = |text: &str| text.parse::<usize>().expect("a count");
    let summary = match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["--child", name, scheme, layers] => {
            let (field, task) =
                (Field { name, layers: count(layers) }, Task::Time(odeint::STEPS, odeint::END));
            match scheme {
                "BlanesMoan4" => field.run(BlanesMoan4, task),
                _ => field.run(CarpenterKennedy4, task),
            };
            return ExitCode::SUCCESS;
        }
        [peers, name] if let Some(field) = Field::named(name) => odeint::compare(peers, field),
        _ => {
            eprintln!("usage: benches/compare advection|burgers|reaction");
            return ExitCode::from(2);
        }
    };
    println!("{summary}");
    ExitCode::SUCCESS
}
