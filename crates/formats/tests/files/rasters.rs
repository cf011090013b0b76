//! GeoTIFF.

use std::io::Cursor;

use pmedian_formats::{ReadOptions, read_demand};
use pmedian_geom::Unit;
use tiff::encoder::{TiffEncoder, colortype};
use tiff::tags::Tag;

use crate::gdal::run;
use crate::make::Folder;
use crate::{assert_near, assert_refused, defaults, read, try_read, values, warnings};

/// Cells of one size from a top left corner, in strips of three rows. -9 stands for no data.
fn raster(width: usize, cells: &[f32], code: u16, [x, y, size]: [f64; 3]) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    let mut file = TiffEncoder::new(&mut bytes).unwrap();
    let mut image = file
        .new_image::<colortype::Gray32Float>(width as u32, (cells.len() / width) as u32)
        .unwrap();
    image.rows_per_strip(3).unwrap();
    let (model, key) = if code == 4326 { (2, 2048) } else { (1, 3072) };
    let tags = image.encoder();
    tags.write_tag(Tag::ModelPixelScaleTag, &[size, size, 0.0][..]).unwrap();
    tags.write_tag(Tag::ModelTiepointTag, &[0.0, 0.0, 0.0, x, y, 0.0][..]).unwrap();
    tags.write_tag(Tag::GeoKeyDirectoryTag, &[1, 1, 0, 2, 1024, 0, 1, model, key, 0, 1, code][..])
        .unwrap();
    tags.write_tag(Tag::GdalNodata, "-9").unwrap();
    image.write_data(cells).unwrap();
    bytes.into_inner()
}

/// 37 by 35 cells, of which some are empty and some have no data.
fn uneven(code: u16, place: [f64; 3]) -> Vec<u8> {
    let value = |cell: usize| if cell % 11 == 3 { -9.0 } else { (cell * cell % 23) as f32 };
    raster(37, &Vec::from_iter((0..37 * 35).map(value)), code, place)
}

fn merging(cell_size: f64) -> ReadOptions {
    let mut options = defaults();
    options.cell_size = Some(cell_size);
    options
}

#[test]
fn each_cell_with_a_value_is_a_row_at_its_centre() {
    let bytes = raster(3, &[1.0, 0.0, -9.0, f32::NAN, 2.5, 3.0], 32631, [5e5, 4e6, 100.0]);
    let rows = [
        [500_050.0, 3_999_950.0, 1.0],
        [500_150.0, 3_999_850.0, 2.5],
        [500_250.0, 3_999_850.0, 3.0],
    ];
    assert_eq!(values(&read(&bytes)), rows);
    assert_eq!(read(&bytes).crs.unwrap().to_string(), "EPSG:32631");

    for options in [merging(200.0), merging(0.2).with_units(Unit::Kilometres)] {
        let merged = try_read(&bytes, &options).unwrap();
        assert_eq!(merged.demand.weights(), [3.5, 3.0]);
        assert_near(
            merged.demand.points()[0],
            [500_050.0 + 250.0 / 3.5, 3_999_950.0 - 250.0 / 3.5],
            1e-6,
        );
    }
}

#[test]
fn merging_keeps_the_weight_and_moves_no_cell_farther_than_it_says() {
    for (code, place, width) in [
        (4326, [10.0, 70.0, 0.01], 4.0),
        (3857, [0.0, 8e6, 1e3], 2.0),
        (32631, [5e5, 4e6, 10.0], 45.0),
    ] {
        let bytes = uneven(code, place);
        let (cells, merged) = (read(&bytes).demand, try_read(&bytes, &merging(width)).unwrap());
        assert_eq!(merged.demand.total_weight(), cells.total_weight());
        assert!(8 * merged.demand.points().len() < cells.points().len());
        let warning = warnings(&merged).into_iter().find(|own| own.contains("merged")).unwrap();
        let stated: f64 =
            warning.split("more than ").nth(1).unwrap().split(' ').next().unwrap().parse().unwrap();
        let nearest = |&cell| {
            let moves =
                merged.demand.points().iter().map(|&square| cells.metric().distance(cell, square));
            moves.fold(f64::INFINITY, f64::min)
        };
        let farthest = cells.points().iter().map(nearest).fold(0.0, f64::max);
        assert!(farthest <= stated && stated < 1.5 * width, "{farthest} and {warning}");
    }
}

#[test]
fn what_is_no_demand_is_refused() {
    let with = |cells: &[f32]| raster(2, cells, 4326, [10.0, 50.0, 0.01]);
    assert_refused(
        try_read(with(&[1.0, -200.0]), &defaults()),
        &["column 2 and row 1 is -200", "--skip-bad-rows"],
    );
    let skipped = try_read(with(&[1.0, -200.0]), &defaults().with_skip_bad_rows(true)).unwrap();
    assert_eq!(skipped.demand.weights(), [1.0]);
    assert_refused(try_read(with(&[0.0, -9.0]), &defaults()), &["no cell"]);
    assert_refused(
        try_read(raster(1, &[1.0], 4326, [0.0; 3]), &defaults()),
        &["where its cells are"],
    );
    assert_refused(try_read("x,y\n1,2", &merging(1.0)), &["--cell-size is for a raster"]);
    assert_refused(try_read(with(&[1.0, 1.0]), &merging(0.0)), &["above 0"]);
}

#[test]
fn a_damaged_raster_never_panics_and_a_cut_one_is_refused_or_whole() {
    let bytes = raster(2, &[1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0], 4326, [10.0, 50.0, 0.01]);
    for length in 4..bytes.len() {
        if let Ok(file) = try_read(&bytes[..length], &defaults()) {
            assert_eq!(values(&file), values(&read(&bytes)), "{length} bytes");
        }
    }
    for (index, flip) in (4..bytes.len()).flat_map(|index| [1, 4, 0x80].map(|flip| (index, flip))) {
        let mut bytes = bytes.clone();
        bytes[index] ^= flip;
        if let Ok(file) = try_read(bytes, &merging(2.0)) {
            assert!(file.demand.total_weight() > 0.0);
        }
    }
}

#[test]
#[ignore = "needs gdal_translate, from GDAL"]
fn gdal_finds_the_same_cells_however_they_are_stored() {
    const TILES: &str = "-co TILED=YES -co BLOCKXSIZE=16 -co BLOCKYSIZE=16";
    let folder = Folder::new();
    folder.put("in.tif", uneven(4326, [10.0, 50.0, 0.01]));
    for flags in [
        format!("{TILES} -co COMPRESS=DEFLATE -co PREDICTOR=3"),
        format!("{TILES} -co COMPRESS=LZW -co PREDICTOR=2 -ot Int16 -co ENDIANNESS=BIG"),
        format!("{TILES} -b 1 -b 1 -scale_2 0 1 0 2 -co INTERLEAVE=BAND -co BIGTIFF=YES"),
        format!("{TILES} -srcwin -40 -40 90 90 -co SPARSE_OK=YES"),
        "-b 1 -b 1 -scale_2 0 1 0 2 -co INTERLEAVE=PIXEL -ot Float64 -co COMPRESS=PACKBITS".into(),
        "-b 1 -b 1 -scale_2 0 1 0 2 -co COMPRESS=LZW -co PREDICTOR=3 -co BLOCKYSIZE=8".into(),
        "-mo AREA_OR_POINT=Point -ot Byte -a_nodata 4".into(),
        "-of COG -a_srs ESRI:54009 -a_ullr 1e6 5e6 1.037e6 4.965e6".into(),
        "-a_srs EPSG:2263 -a_ullr 1e6 2e5 1.037e6 2.35e5".into(),
    ] {
        run(&folder, &format!("gdal_translate {flags} in.tif out.tif"));
        let band = if flags.contains("-b 1") { "2" } else { "1" };
        let file = read_demand(folder.path("out.tif"), &defaults().with_sheet(band)).unwrap();
        let listed =
            run(&folder, &format!("gdal_translate -q -of XYZ -b {band} out.tif /vsistdout/"));
        let cell =
            |line: &str| Vec::from_iter(line.split(' ').map(|own| own.parse::<f64>().unwrap()));
        let no_data = if flags.contains("-a_nodata") { 4.0 } else { -9.0 };
        let cells = Vec::from_iter(
            listed.lines().map(cell).filter(|own| own[2] > 0.0 && own[2] != no_data),
        );
        assert_eq!(
            file.demand.weights(),
            Vec::from_iter(cells.iter().map(|own| own[2])),
            "{flags}"
        );
        for (&point, cell) in file.demand.points().iter().zip(cells) {
            assert_near(point, [cell[0], cell[1]], 1e-9);
        }
        assert!(file.crs.unwrap().to(&pmedian_formats::Crs::wgs84()).is_some(), "{flags}");
    }
}

#[test]
#[ignore = "needs gdalwarp, from GDAL"]
fn a_projection_that_has_no_code_converts_back_to_where_gdal_took_it_from() {
    let folder = Folder::new();
    folder.put("in.tif", raster(1, &[1.0], 4326, [9.9999, 50.0001, 0.0002]));
    let cone = "+lat_1=43 +lat_2=62 +lat_0=30 +lon_0=14 +x_0=1000 +y_0=2000";
    for projection in [
        "+proj=tmerc +lat_0=3 +lon_0=8.5 +k=0.999 +x_0=7000 +y_0=-300 +units=us-ft",
        "+proj=laea +lat_0=45 +lon_0=20 +x_0=5000",
        "+proj=aeqd +lat_0=45 +lon_0=20",
        "+proj=sinu +lon_0=3",
        "+proj=moll",
        &format!("+proj=aea {cone}"),
        &format!("+proj=lcc {cone}"),
    ] {
        folder.put("system.txt", format!("{projection} +datum=WGS84"));
        run(&folder, "gdalwarp -q -overwrite -ts 1 1 -t_srs system.txt in.tif out.tif");
        let file = read_demand(folder.path("out.tif"), &defaults()).unwrap();
        let back = file.crs.unwrap().to(&pmedian_formats::Crs::wgs84()).expect(projection);
        assert_near(back.apply(file.demand.points()[0]).unwrap(), [10.0, 50.0], 1e-4);
    }
}
