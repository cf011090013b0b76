#![allow(missing_docs, warnings)]
use pmedian::*;
use std::fmt::Debug;
use tracing::{Event, Metadata, Subscriber, field::Field, span::*};
fn cpu() -> f64 {
    let s = std::fs::read_to_string("/proc/thread-self/schedstat").unwrap();
    s.split(' ').next().unwrap().parse::<f64>().unwrap() / 1e9
}
struct L;
impl Subscriber for L {
    fn enabled(&self, m: &Metadata) -> bool {
        m.is_event()
    }
    fn event(&self, e: &Event) {
        e.record(&mut |_: &Field, t: &dyn Debug| println!("   {:.2} {t:?}", cpu()));
    }
    fn new_span(&self, _: &Attributes) -> Id {
        Id::from_u64(1)
    }
    fn record(&self, _: &Id, _: &Record) {}
    fn record_follows_from(&self, _: &Id, _: &Id) {}
    fn enter(&self, _: &Id) {}
    fn exit(&self, _: &Id) {}
}
struct M(f64, std::sync::atomic::AtomicUsize, std::sync::atomic::AtomicBool);
impl Monitor for M {
    fn should_stop(&self) -> bool {
        use std::sync::atomic::Ordering::Relaxed;
        if self.1.fetch_add(1, Relaxed) % 64 == 0 && cpu() > self.0 {
            self.2.store(true, Relaxed)
        }
        self.2.load(Relaxed)
    }
}
fn main() {
    let a: Vec<String> = std::env::args().collect();
    let get =
        |k: &str| a.iter().find_map(|s| s.strip_prefix(k)?.strip_prefix('=').map(str::to_owned));
    let num = |k: &str| get(k).map(|s| s.parse::<f64>().unwrap());
    if get("v").is_some() {
        tracing::subscriber::set_global_default(L).unwrap();
    }
    let text = std::fs::read_to_string(&a[1]).unwrap();
    let mut r = num("r");
    let city = a[1].ends_with(".txt");
    let demand = if city {
        let (pos, w) = text.split_once("DEMAND_SECTION").unwrap();
        let f = |s: &str| {
            s.split_whitespace().filter_map(|t| t.parse::<f64>().ok()).collect::<Vec<_>>()
        };
        let pos = f(pos.split_once("NODE_COORD_SECTION").unwrap().1);
        r = r.map(|r| r / 1000.0 * 6371.0088 / 6378.1);
        Demand::from_rows(
            Metric::GreatCircle(Unit::Kilometres),
            pos.chunks(2).zip(f(w)).map(|(p, w)| [p[1], p[0], w]),
        )
        .unwrap()
    } else {
        Demand::from_rows(
            Metric::Euclidean,
            text.lines().skip(1).map(|l| {
                let v: Vec<f64> = l.split(',').map(|t| t.parse().unwrap()).collect();
                [v[0], v[1], v[2]]
            }),
        )
        .unwrap()
    };
    let (oc, cap) = (num("open").unwrap_or(0.0), num("cap"));
    let sites: Vec<Site> = demand
        .points()
        .iter()
        .enumerate()
        .step_by(num("step").unwrap_or(1.0) as usize)
        .map(|(i, &p)| {
            Site::at(p)
                .with_opening_cost(oc * (0.5 + (i * 7919 % 101) as f64 / 100.0))
                .with_capacity(cap)
        })
        .collect();
    let mut b = Study::builder(demand)
        .max_distance(r)
        .split(get("split").is_some())
        .budget(num("budget"))
        .unserved_cost(num("u"));
    b = if city || get("step").is_some() {
        b.candidates(sites)
    } else {
        b.opening_cost(oc).capacity(cap)
    };
    if get("cost").is_none() {
        b = b.objective(Objective::Coverage)
    }
    if let Some(t) = get("tiers") {
        b = b.tiers(
            t.split(',')
                .map(|t| {
                    let (s, d) = t.split_once('@').unwrap();
                    Tier::new(s.parse().unwrap(), d.parse().unwrap())
                })
                .collect(),
        )
    }
    let study = b.build().unwrap();
    let mut o = Options::default()
        .with_time_limit(None)
        .with_gap(num("gap").unwrap_or(1e-6))
        .with_seed(num("seed").unwrap_or(0.0) as u64)
        .with_certificate(get("verify").is_some());
    if get("search").is_some() {
        o = o.with_method(Method::Search)
    }
    let how = num("p").map_or(HowMany::Cheapest, |p| HowMany::Exactly(p as usize));
    rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap().install(|| {
        let ans = solve_study(&study, how, &o, &M(num("t").unwrap_or(3.0), 0.into(), false.into()))
            .unwrap();
        let short = num("best")
            .map(|b| format!("{:.3}% below", 100.0 * (1.0 - ans.value().unwrap() / b)))
            .unwrap_or_default();
        println!(
            "{} {:?}: {:?} p={:?} value {:?} bound {:?} gap {:.4}% {short} {:.2}s",
            a[1].rsplit('/').next().unwrap(),
            &a[2..].join(" "),
            ans.status,
            ans.p,
            ans.value(),
            ans.bound,
            100.0 * ans.gap().unwrap_or(f64::NAN),
            cpu()
        );
        if let Some(c) = &ans.certificate {
            let t = cpu();
            println!("  verify {:?} {:.2}s", verify_study(&study, c).map(|v| v.leaves), cpu() - t);
        }
    });
}
