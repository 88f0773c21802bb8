//! The words for units of time in English, German, French, Spanish, Portuguese and Chinese.

use akers_model::Unit;

const UNITS: [(Unit, &str); 4] = [
    (
        Unit::Seconds,
        "s sec secs second seconds sek sekunde sekunden seconde secondes seg segundo segundos 秒",
    ),
    (Unit::Minutes, "min mins minute minutes minuten mn minuto minutos 分钟 分鐘 分"),
    (Unit::Hours, "h hr hrs hour hours std stunde stunden heure heures hora horas 小时 小時"),
    (Unit::Days, "d day days tag tage tagen j jour jours dia dias 天"),
];

/// `word` is in lower case.
pub(crate) fn unit(word: &str) -> Option<Unit> {
    UNITS
        .iter()
        .find(|(_, words)| words.split(' ').any(|known| known == word))
        .map(|&(unit, _)| unit)
}
