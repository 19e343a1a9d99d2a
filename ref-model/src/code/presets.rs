//! The codes of standards, by name.

use crate::decode::mceliece;
use crate::description::Description;
use crate::error::{excerpt, nearest};
use crate::{Error, Result};

/// A code that [`Code::preset`](crate::Code::preset) knows by name.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Preset {
    /// Its name.
    pub name: String,
    /// Where it is used, in a few words.
    pub summary: String,
    /// Its inline description.
    pub description: String,
}

/// Name, summary and description.
type Row = (&'static str, &'static str, &'static str);

/// The rows of each field of use.
#[rustfmt::skip]
const NAMED: &[(&str, &[Row])] = &[
    ("television", &[
        ("dvb-rs-204-188", "DVB-T, DVB-C and DVB-S outer code", "rs:m=8,field_poly=0x11d,n=204,k=188,first_root=0"),
        ("dvb-link", "DVB outer link: energy dispersal, code and interleaver", "rs:m=8,field_poly=0x11d,n=204,k=188,first_root=0,packets=dvb,convolutional=[12,17]"),
    ]),
    ("optical networks", &[
        ("g709-rs-255-239", "ITU-T G.709 optical transport; a row is `interleave=16`", "rs:m=8,field_poly=0x11d,n=255,k=239,first_root=0"),
        ("10g-epon-rs-255-223", "10G-EPON, IEEE 802.3 clause 76", "rs:m=8,field_poly=0x11d,n=255,k=223,first_root=0"),
    ]),
    ("space", &[
        ("ccsds-rs-255-223", "CCSDS telemetry, E = 16, dual basis", "rs:m=8,field_poly=0x187,n=255,k=223,first_root=112,root_step=11,basis=ccsds-dual"),
        ("ccsds-rs-255-239", "CCSDS telemetry, E = 8, dual basis", "rs:m=8,field_poly=0x187,n=255,k=239,first_root=120,root_step=11,basis=ccsds-dual"),
        ("ccsds-tm-link", "CCSDS telemetry link: E = 16, scrambler and marker", "rs:m=8,field_poly=0x187,n=255,k=223,first_root=112,root_step=11,basis=ccsds-dual,scrambler=0x1a9,scrambler_seed=0xff,sync=[0x1a,0xcf,0xfc,0x1d]"),
        ("ccsds-bch-63-56", "CCSDS telecommand code block; raw has the filler bit", "bch:m=6,field_poly=0x43,n=63,k=56,first_root=0,parity_mask=1"),
    ]),
    ("wired links", &[
        ("ieee802.3-rs-528-514", "Ethernet RS-FEC (KR4)", "rs:m=10,field_poly=0x409,n=528,k=514,first_root=0"),
        ("ieee802.3-rs-544-514", "Ethernet RS-FEC (KP4)", "rs:m=10,field_poly=0x409,n=544,k=514,first_root=0"),
        ("usb4-rs-198-194", "USB4 Gen 2 and Gen 3", "rs:m=8,field_poly=0x11d,n=198,k=194,first_root=0"),
        ("usb4-rs-504-480", "USB4 Gen 4", "rs:m=11,field_poly=0x805,n=504,k=480,first_root=0"),
        ("docsis-rs-255-223", "DOCSIS upstream, T = 16; `k` and `t` give other bursts", "rs:m=8,field_poly=0x11d,n=255,k=223,first_root=0"),
    ]),
    ("terrestrial broadcast", &[
        ("atsc-rs-207-187", "ATSC 8-VSB outer code", "rs:m=8,field_poly=0x11d,n=207,k=187,first_root=0"),
        ("dab-plus-rs-120-110", "DAB+ audio superframe", "rs:m=8,field_poly=0x11d,n=120,k=110,first_root=0"),
    ]),
    ("bar codes", &[
        ("qr-rs-26-16", "QR code, version 1, level M", "rs:m=8,field_poly=0x11d,n=26,k=16,first_root=0"),
    ]),
    ("flash memory", &[
        ("nand-bch-512-t4", "NAND flash, 512-byte sector, as in Linux", "bch:m=13,field_poly=0x201b,k=4096,t=4"),
        ("nand-bch-512-t8", "NAND flash, 512-byte sector, as in Linux", "bch:m=13,field_poly=0x201b,k=4096,t=8"),
        ("nand-bch-1024-t24", "NAND flash, 1024-byte sector, as in Linux", "bch:m=14,field_poly=0x402b,k=8192,t=24"),
    ]),
    ("optical discs", &[
        ("cd-c1-rs-32-28", "compact disc, C1, with both parities complemented", "rs:m=8,field_poly=0x11d,n=32,k=28,first_root=0,parity_mask=[0x50,0x7c,0x55,0x79]"),
        ("cd-c2-rs-28-24", "compact disc, C2, with its parity complemented", "rs:m=8,field_poly=0x11d,n=28,k=24,first_root=0,parity_at=12,parity_mask=0xff"),
        ("dvd-rs-182-172", "DVD inner code (PI), for rows", "rs:m=8,field_poly=0x11d,n=182,k=172,first_root=0"),
        ("dvd-rs-208-192", "DVD outer code (PO), for columns", "rs:m=8,field_poly=0x11d,n=208,k=192,first_root=0"),
    ]),
    ("mobile radio", &[
        ("pocsag-bch-31-21", "POCSAG paging, without the parity bit", "bch:m=5,field_poly=0x25,n=31,t=2"),
        ("pocsag-bch-32-21", "POCSAG paging, with the parity bit", "bch:m=5,field_poly=0x25,n=31,t=2,extended=true"),
        ("p25-bch-63-16", "P25 network identifier, without the last bit", "bch:m=6,field_poly=0x43,n=63,t=11"),
        ("p25-rs-24-12", "P25 link control", "rs:m=6,field_poly=0x43,n=24,k=12"),
        ("p25-rs-24-16", "P25 encryption sync", "rs:m=6,field_poly=0x43,n=24,k=16"),
        ("p25-rs-36-20", "P25 header", "rs:m=6,field_poly=0x43,n=36,k=20"),
        ("dmr-rs-12-9-header", "DMR link control in a voice header", "rs:m=8,field_poly=0x11d,n=12,k=9,parity_mask=0x96"),
        ("dmr-rs-12-9-terminator", "DMR link control in a terminator", "rs:m=8,field_poly=0x11d,n=12,k=9,parity_mask=0x99"),
    ]),
    ("amateur radio", &[
        ("fx25-rs-255-239", "FX.25, 16 check bytes", "rs:m=8,field_poly=0x11d,n=255,k=239"),
        ("fx25-rs-255-223", "FX.25, 32 check bytes", "rs:m=8,field_poly=0x11d,n=255,k=223"),
        ("fx25-rs-255-191", "FX.25, 64 check bytes", "rs:m=8,field_poly=0x11d,n=255,k=191"),
        ("il2p-rs-15-13", "IL2P header", "rs:m=8,field_poly=0x11d,n=15,k=13,first_root=0"),
    ]),
    ("aviation", &[
        ("uat-rs-30-18", "UAT (978 MHz ADS-B), short message", "rs:m=8,field_poly=0x187,n=30,k=18,first_root=120"),
        ("uat-rs-48-34", "UAT (978 MHz ADS-B), long message", "rs:m=8,field_poly=0x187,n=48,k=34,first_root=120"),
        ("uat-rs-92-72", "UAT uplink; a frame is `interleave=6`", "rs:m=8,field_poly=0x187,n=92,k=72,first_root=120"),
    ]),
    ("wireless data", &[
        ("ieee802.15.4-rs-63-55", "IEEE 802.15.4 UWB", "rs:m=6,field_poly=0x43,n=63,k=55"),
        ("ieee802.16-rs-40-36", "WiMAX OFDM, punctured; on the air the parity goes first", "rs:m=8,field_poly=0x11d,n=52,k=36,first_root=0,punctured=[40,41,42,43,44,45,46,47,48,49,50,51]"),
    ]),
];

/// DVB-S2 code rate, then n and t of the normal frame, then n of the short frame, where t is 12.
const DVB_S2: [(&str, usize, usize, Option<usize>); 11] = [
    ("1/4", 16200, 12, Some(3240)),
    ("1/3", 21600, 12, Some(5400)),
    ("2/5", 25920, 12, Some(6480)),
    ("1/2", 32400, 12, Some(7200)),
    ("3/5", 38880, 12, Some(9720)),
    ("2/3", 43200, 10, Some(10800)),
    ("3/4", 48600, 12, Some(11880)),
    ("4/5", 51840, 12, Some(12600)),
    ("5/6", 54000, 10, Some(13320)),
    ("8/9", 57600, 8, Some(14400)),
    ("9/10", 58320, 8, None),
];

/// Every preset.
pub fn presets() -> Vec<Preset> {
    presets_by_use().into_iter().flat_map(|(_, presets)| presets).collect()
}

/// Each field of use, such as `flash memory`, with its presets; in the order of [`presets`].
pub fn presets_by_use() -> Vec<(&'static str, Vec<Preset>)> {
    let preset = |&(name, summary, description): &Row| Preset {
        name: name.into(),
        summary: summary.into(),
        description: description.into(),
    };
    let named = NAMED.iter().map(|&(field, rows)| (field, rows.iter().map(preset).collect()));
    let dvb_s2 = |frame: &str, field: &str, rate: &str, n: usize, t: usize| Preset {
        name: format!("dvb-s2-bch-{frame}-{}", rate.replace('/', "-")),
        summary: format!("DVB-S2 outer code, {frame} frame, rate {rate}"),
        description: format!("bch:{field},n={n},t={t}"),
    };
    let normal =
        DVB_S2.map(|(rate, n, t, _)| dvb_s2("normal", "m=16,field_poly=0x1002d", rate, n, t));
    let short = DVB_S2.into_iter().filter_map(|(rate, _, _, n)| {
        Some(dvb_s2("short", "m=14,field_poly=0x402b", rate, n?, 12))
    });
    let mceliece = mceliece::SETS.iter().map(|set| Preset {
        name: set.name.into(),
        summary: "a Goppa code of this Classic McEliece size, from a public seed".into(),
        description: set.stand_in(),
    });
    let satellite = normal.into_iter().chain(short).collect();
    named
        .chain([("satellite broadcast", satellite), ("cryptography", mceliece.collect())])
        .collect()
}

/// The description of a preset, whose name may be in either case.
pub(crate) fn description(name: &str) -> Result<Description> {
    let wanted = name.trim().to_lowercase();
    if let Some(names) = super::sets::members(name) {
        let (count, first, rest) = (names.len(), &names[0], super::ONE_ONLY);
        return Err(Error::Unsupported(format!(
            "`{wanted}` names {count} codes, such as `{first}`, {rest}"
        )));
    }
    let presets = presets();
    let Some(preset) = presets.iter().find(|preset| preset.name == wanted) else {
        let names = presets.iter().map(|preset| preset.name.as_str());
        let suggestion = nearest(&wanted, names).map(str::to_owned);
        return Err(Error::UnknownPreset { name: excerpt(name), suggestion });
    };
    let mut description = Description::from_inline(&preset.description)?;
    description.set("name", &preset.name);
    Ok(description)
}
