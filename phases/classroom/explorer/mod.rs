//! Phase files go in; one page that shows every stage comes out.

mod recording;
