"""Trees as pictures, without Streamlit: `layout.lay_out` places them and `svg.render_svg` draws them."""
