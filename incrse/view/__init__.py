"""Pictures of a run: layout, colours and the player. Nothing here knows of Streamlit."""
