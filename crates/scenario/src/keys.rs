//! The keys of a link. Any other key without a dot is the name of a parameter or initial value.

/// The newest version of the link format.
pub const VERSION: u32 = 1;

pub const MODEL: &str = "model";
pub const PRESET: &str = "preset";
pub const DAYS: &str = "days";
pub const STEP: &str = "step";
pub const VIEW: &str = "view";
pub const LANG: &str = "lang";
pub const EMBED: &str = "embed";
pub const LINK: &str = "link";
/// Says that the fragment holds the model's text, so that a link which has lost it is noticed.
pub const EDITED: &str = "model.edited";
pub const VARY_NAME: &str = "vary.name";
pub const VARY_FROM: &str = "vary.from";
pub const VARY_TO: &str = "vary.to";
pub const CHART_SCALE: &str = "chart.scale";
pub const CHART_TIME: &str = "chart.time";
pub const CHART_FROM: &str = "chart.from";
pub const CHART_TO: &str = "chart.to";
pub const CHART_SHOW: &str = "chart.show";
pub const CHART_HIDE: &str = "chart.hide";
/// Each holds the query of a pinned run.
pub const PINS: [&str; 5] = ["pin.1", "pin.2", "pin.3", "pin.4", "pin.5"];

const SET_PREFIX: &str = "set.";

pub(crate) const PLAIN: [&str; 8] = [MODEL, PRESET, DAYS, STEP, VIEW, LANG, EMBED, LINK];
pub(crate) const DOTTED: [&str; 10] =
    [EDITED, VARY_NAME, VARY_FROM, VARY_TO, CHART_SCALE, CHART_TIME, CHART_FROM, CHART_TO, CHART_SHOW, CHART_HIDE];

const TRACKING_PREFIXES: [&str; 8] = ["utm_", "mtm_", "pk_", "mc_", "gad_", "hsa_", "_hs", "__hs"];
const TRACKING: [&str; 22] = [
    "fbclid",
    "gclid",
    "gclsrc",
    "dclid",
    "gbraid",
    "wbraid",
    "msclkid",
    "yclid",
    "twclid",
    "ttclid",
    "igshid",
    "igsh",
    "li_fat_id",
    "mkt_tok",
    "srsltid",
    "mibextid",
    "_ga",
    "_gl",
    "ref",
    "ref_src",
    "trk",
    "usp",
];

/// The key that sets a parameter or initial value.
pub fn for_name(name: &str) -> String {
    if PLAIN.contains(&name) { format!("{SET_PREFIX}{name}") } else { name.to_owned() }
}

/// The name that a key sets, unless the key is a setting.
pub fn name_in(key: &str) -> Option<&str> {
    key.strip_prefix(SET_PREFIX).or((!PLAIN.contains(&key) && !key.contains('.')).then_some(key))
}

/// Whether other sites add this key to follow clicks.
pub fn is_tracking(key: &str) -> bool {
    TRACKING.contains(&key) || TRACKING_PREFIXES.iter().any(|prefix| key.starts_with(prefix))
}
