//! Compares with GDAL, an independent implementation of the formats and the projections.

use std::process::Command;

use pmedian_formats::read_demand;

use crate::geojson::{collection, feature};
use crate::make::Folder;
use crate::output::as_geojson;
use crate::{assert_near, defaults, in_crs, read, try_read};

pub(crate) fn run(folder: &Folder, line: &str) -> String {
    let mut words = line.split(' ');
    let mut command = Command::new(words.next().unwrap());
    let output =
        command.args(words).current_dir(folder.path("")).output().expect("GDAL is installed");
    assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[test]
#[ignore = "needs ogrinfo, from GDAL"]
fn ogrinfo_opens_our_geojson_with_the_right_count_and_extent() {
    let folder = Folder::new();
    let degrees = read("name,lon,lat\n\"a \"\"é\"\"\",-122.5,37.25\n=1+1,350,-8\n,3,4");
    let metres = try_read("x,y\n500000,0\n500000,4982950.4", &in_crs("EPSG:32631")).unwrap();
    let cases = [
        (degrees, "Feature Count: 4\nExtent: (-122.500000, -8.000000) - (3.000000, 37.250000)"),
        (metres, "Feature Count: 3\nExtent: (3.000000, 0.000000) - (3.000000, 45.000000)"),
    ];
    for (file, expected) in cases {
        folder.put("plan.geojson", as_geojson(&file));
        let summary = run(&folder, "ogrinfo -so -al plan.geojson");
        assert!(summary.contains(expected) && summary.contains("WGS 84"), "{summary}");
    }
}

#[test]
#[ignore = "needs ogr2ogr, from GDAL"]
fn gdals_shapefiles_convert_back_to_where_they_were() {
    // About a centimetre, or 20 m where there are several published shifts between the datums.
    let (same_datum, shifted) = (1e-7, 2e-4);
    let systems = [
        (3857, [-0.14, 51.5], same_datum),
        (32617, [-82.3, 31.7], same_datum),
        (32756, [151.2, -33.9], same_datum),
        (2154, [2.35, 48.85], same_datum),
        (3035, [13.4, 52.5], same_datum),
        (3395, [13.4, 52.5], same_datum),
        (3413, [-40.0, 75.0], same_datum),
        (2263, [-73.9, 40.7], shifted),
        (5070, [-100.0, 40.0], shifted),
        (27700, [-0.14, 51.5], shifted),
        (28992, [4.9, 52.4], shifted),
        (2056, [8.5, 47.4], shifted),
        (31370, [4.35, 50.85], shifted),
        (31467, [8.7, 50.1], shifted),
        (5514, [14.4, 50.1], shifted),
        (27572, [2.35, 48.85], shifted),
        (26714, [-98.0, 35.0], shifted),
        (4277, [-0.14, 51.5], shifted),
    ];
    let folder = Folder::new();
    for (code, place, tolerance) in systems {
        let properties = r#"{"name":"Łódź","pop":2.5}"#;
        folder.put("in.json", collection(&[feature("Point", &format!("{place:?}"), properties)]));
        run(
            &folder,
            &format!("ogr2ogr -t_srs EPSG:{code} -dim XYZ -lco ENCODING=UTF-8 {code}.shp in.json"),
        );
        let path = folder.path(&format!("{code}.shp"));
        let by_prj = read_demand(&path, &defaults()).unwrap();
        std::fs::remove_file(path.with_extension("prj")).unwrap();
        let by_code = read_demand(&path, &in_crs(&code.to_string())).unwrap();
        for file in [by_prj, by_code] {
            println!("{code}: {:?}", file.crs);
            assert_eq!((&*file.rows.name(0).unwrap(), file.demand.total_weight()), ("Łódź", 2.5));
            let json: serde_json::Value = serde_json::from_str(&as_geojson(&file)).unwrap();
            let geometry = json["features"][1]["geometry"].to_string();
            assert_near(read(geometry).demand.points()[0], place, tolerance);
        }
    }
}
