//! Plots as files.

use std::fs;
use std::path::Path;

use super::plot::{self, Picture};
use crate::error::{Error, Result};
use crate::experiment::folder::replace_file;

pub fn write_pictures(pictures: &[Picture], folder: &Path) -> Result<()> {
    fs::create_dir_all(folder).map_err(Error::io(folder))?;
    remove_old_plots(folder)?;
    for picture in pictures {
        replace_file(&folder.join(format!("{}.svg", picture.name)), &picture.svg)?;
    }
    Ok(())
}

/// A plot of rows that are gone would pass for a current one. Other SVG files are left alone.
fn remove_old_plots(folder: &Path) -> Result<()> {
    for entry in fs::read_dir(folder).map_err(Error::io(folder))? {
        let path = entry.map_err(Error::io(folder))?.path();
        let signature = plot::signature(&path.file_stem().unwrap_or_default().to_string_lossy());
        let is_svg = path.extension().is_some_and(|extension| extension == "svg");
        if is_svg && fs::read_to_string(&path).is_ok_and(|text| text.ends_with(&signature)) {
            fs::remove_file(&path).map_err(Error::io(&path))?;
        }
    }
    Ok(())
}
