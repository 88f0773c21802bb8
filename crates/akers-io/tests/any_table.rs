//! One known shop, written in many ways. Each must give that shop, or a message that names the cause.

use akers_io::{Source, TableOptions};
use akers_model::Unit;
use fastrand::Rng;

/// For each language: the job, the step, the machine, the set-up, the time, the quantity, the time for
/// each piece, the pieces in a rate, and the words for seconds, minutes and hours.
const LANGUAGES: [[&str; 11]; 7] = [
    [
        "Works Order",
        "Op No",
        "Work Centre",
        "Setup",
        "Run time",
        "Qty",
        "Time per piece",
        "pcs",
        "s",
        "min",
        "h",
    ],
    [
        "prod_order_no",
        "sequence",
        "machine_id",
        "setup_time",
        "duration",
        "order_qty",
        "cycle_time",
        "units",
        "sec",
        "minutes",
        "hrs",
    ],
    [
        "Auftragsnummer",
        "Vorgang",
        "Arbeitsplatz",
        "Rüstzeit",
        "Dauer",
        "Menge",
        "Stückzeit",
        "Stk",
        "Sek",
        "Min",
        "Std",
    ],
    [
        "N° OF",
        "Opération",
        "Poste de charge",
        "Réglage",
        "Durée",
        "Quantité",
        "Temps unitaire",
        "pièces",
        "s",
        "mn",
        "heures",
    ],
    [
        "Orden de fabricación",
        "Secuencia",
        "Máquina",
        "Preparación",
        "Duración",
        "Cantidad",
        "Tiempo unitario",
        "piezas",
        "seg",
        "minutos",
        "horas",
    ],
    [
        "Ordem de produção",
        "Sequência",
        "Centro de trabalho",
        "Preparação",
        "Duração",
        "Quantidade",
        "Tempo unitário",
        "peças",
        "s",
        "min",
        "horas",
    ],
    [
        "工单号",
        "工序号",
        "设备",
        "准备时间",
        "加工时间",
        "数量",
        "单件工时",
        "件",
        "秒",
        "分钟",
        "小时",
    ],
];
const SECONDS: [f64; 3] = [1.0, 60.0, 3600.0];
/// Columns that count for nothing, with a value for each job.
const HARMLESS: [(&str, [&str; 3]); 5] = [
    ("Customer", ["North", "East", "North"]),
    ("Width", ["600", "450", "600"]),
    ("Size", ["S", "M", "H"]),
    ("Status", ["Open", "Released", "Open"]),
    ("Cost per hour", ["55", "70", "55"]),
];
/// And those that would change the plan.
const TELLING: [(&str, [&str; 3]); 4] = [
    ("Statut", ["Z1", "Z9", "Z1"]),
    ("Werkzeug", ["T1", "T1", "T2"]),
    ("Curing (working days)", ["0", "2", "0"]),
    ("Shift", ["Early", "Late", "Early"]),
];

struct Step {
    job: usize,
    number: usize,
    machine: &'static str,
    pieces: f64,
    /// In seconds.
    setup: f64,
    each: f64,
}

fn shop(random: &mut Rng) -> Vec<Step> {
    let pieces = [0; 3].map(|_| f64::from(random.u32(2..90)));
    let step = |index: usize| Step {
        job: index / 3,
        number: 10 * (index % 3 + 1),
        machine: ["Saw", "Mill", "Bench"][(index + index / 3) % 3],
        pieces: pieces[index / 3],
        setup: 900.0 * f64::from(random.u32(1..9)),
        each: 9.0 * f64::from(random.choice([1, 2, 4, 5, 8, 25]).unwrap()),
    };
    (0..9).map(step).collect()
}

/// Its text, and a header that a warning may name in place of the right reading, or else must name.
fn table(steps: &[Step], random: &mut Rng) -> (String, Option<&'static str>, Option<&'static str>) {
    let words = random.choice(LANGUAGES).unwrap();
    let column = |header: String, cell: &dyn Fn(&Step) -> String| {
        [header].into_iter().chain(steps.iter().map(cell)).collect::<Vec<_>>()
    };
    let (own, other) = (random.usize(..3), random.usize(..3));
    let timed = |header: &str, unit: usize, seconds: &dyn Fn(&Step) -> f64| {
        column(format!("{header} ({})", words[8 + unit]), &|step| {
            (seconds(step) / SECONDS[unit]).to_string()
        })
    };
    let mut columns = vec![
        column(words[0].into(), &|step| format!("W-{}", step.job)),
        column(words[1].into(), &|step| step.number.to_string()),
        column(words[2].into(), &|step| step.machine.into()),
        timed(words[3], other, &|step| step.setup),
    ];
    let has_no_unit = random.u8(..5) == 0 && other != own && own == 2;
    if has_no_unit {
        columns[3][0] = words[3].into();
    }
    let (form, pieces) = (random.u8(..4), column(words[5].into(), &|step| step.pieces.to_string()));
    columns.extend(match form {
        0 => vec![timed(words[4], own, &|step| step.pieces * step.each)],
        1 => vec![pieces, timed(words[6], own, &|step| step.each)],
        2 => vec![
            pieces,
            column(format!("{}/{}", words[7], words[10]), &|step| (3600.0 / step.each).to_string()),
        ],
        _ => vec![
            pieces,
            timed(words[6], own, &|step| step.each * 0.5),
            column("OEE".into(), &|_| "50%".into()),
        ],
    });
    let telling = random.choice(TELLING).filter(|_| random.u8(..4) == 0);
    let extras = HARMLESS.into_iter().filter(|_| random.bool()).chain(telling);
    columns.extend(
        extras.map(|(header, cells)| column(header.into(), &|step| cells[step.job].into())),
    );
    random.shuffle(&mut columns);

    let (separator, case) = (random.choice([",", ";", "\t", "|"]).unwrap(), random.u8(..3));
    let mut order: Vec<_> = (1..=steps.len()).collect();
    order.chunks_mut(3).for_each(|rows| random.shuffle(rows));
    let line =
        |row: usize| columns.iter().map(|column| &*column[row]).collect::<Vec<_>>().join(separator);
    let header =
        [line(0), line(0).to_uppercase(), line(0).to_lowercase()][usize::from(case)].clone();
    let body: Vec<_> = order
        .into_iter()
        .map(line)
        .map(|row| if separator == ";" { row.replace('.', ",") } else { row })
        .collect();
    let title = if random.bool() { "Open orders\n\n" } else { "" };
    (
        format!("{title}{header}\n{}\n", body.join("\n")),
        has_no_unit.then_some(words[3]),
        telling.map(|(header, _)| header),
    )
}

#[test]
fn each_gives_the_shop_or_names_what_is_in_doubt() {
    let mut right = 0;
    for seed in 0..600 {
        let mut random = Rng::with_seed(seed);
        let steps = shop(&mut random);
        let (text, doubtful, telling) = table(&steps, &mut random);
        let loaded = match Source::from_text("shop.csv", &text)
            .with_tables(TableOptions::default().origin("2026-05-04"))
            .load_one()
        {
            Ok(loaded) => loaded,
            // Between tabs, 1.125 may be a thousand and more.
            Err(error)
                if error.cause().contains("could be")
                    && error.position().is_some()
                    && text.contains('\t') =>
            {
                continue;
            }
            Err(error) => panic!("seed {seed}: {error}\n{text}"),
        };
        let said =
            loaded.warnings().iter().map(ToString::to_string).collect::<String>().to_lowercase();
        let names = |header: &str| said.contains(&format!("\"{}\"", header.to_lowercase()));
        assert!(telling.is_none_or(names), "seed {seed}: {said}\n{text}");
        if doubtful.is_some() {
            assert!(doubtful.is_some_and(names), "seed {seed}: {said}\n{text}");
            continue;
        }
        assert_eq!(
            loaded.warnings().len(),
            usize::from(telling.is_some()),
            "seed {seed}: {said}\n{text}"
        );
        let shop = loaded.instance();
        assert_eq!(
            (shop.jobs().len(), shop.operations().count()),
            (3, steps.len()),
            "seed {seed}\n{text}"
        );
        assert_ne!(shop.clock().unwrap().unit(), Unit::Days);
        for ((id, operation), step) in shop.operations().zip(&steps) {
            let is_right = shop.jobs()[id.job()].name() == format!("W-{}", step.job)
                && shop.machine_of(operation).name() == step.machine
                && (operation.duration().as_f64() - step.setup - step.pieces * step.each).abs()
                    < 1e-6;
            assert!(is_right, "seed {seed}: {operation:?}\n{text}");
        }
        right += 1;
    }
    assert!(right > 500, "{right}");
}
