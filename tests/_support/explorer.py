"""The page of `moo explore`, worked with a real pointer and keyboard."""

from selenium.webdriver.common.actions.action_builder import ActionBuilder
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.ui import Select

PARALLEL, SCATTER = 0, 1
# Resolves once the page has drawn its latest change, and the browser has shown that.
_SHOWN = """
const frame = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
return (async () => {
  do await frame(); while (document.body.ariaBusy !== "false");
  return performance.now() / 1000;
})();
"""


class Explorer:
    def __init__(self, driver, page):
        self.driver = driver
        driver.get(page.resolve().as_uri())
        self.seconds_to_open = self.shown()

    def shown(self):
        """Wait for the page to be up to date, and give the seconds since it began to load."""
        return self.driver.execute_script(_SHOWN)

    def find(self, selector):
        return self.driver.find_element(By.CSS_SELECTOR, selector)

    def text(self, selector):
        return self.find(selector).get_property("textContent")

    def texts(self, selector):
        script = "return [...document.querySelectorAll(arguments[0])].map((e) => e.textContent)"
        return self.driver.execute_script(script, selector)

    def press(self, selector):
        self.find(selector).click()
        self.shown()

    def choose(self, selector, text):
        place = self.texts(f"{selector} option").index(text)
        Select(self.find(selector)).select_by_index(place)
        self.shown()

    def type_limit(self, axis, side, text):
        field = self.find(f"#limits > :nth-child({axis + 1}) [name={side}]")
        field.send_keys(Keys.CONTROL, "a", Keys.NULL, Keys.DELETE, text, Keys.ENTER)
        self.shown()

    def drag(self, plot, start, end=None):
        """Between two points of a plot, which is a click if there is no `end`.

        Along an axis, 0 is its least value and 1 its most. Parallel axis k stands at x = k.
        """
        actions = ActionBuilder(self.driver, duration=0)
        self.driver.execute_script("scrollTo(0, 0)")
        actions.pointer_action.move_to_location(*self.pixel(plot, start)).pointer_down()
        if end is not None:
            actions.pointer_action.move_to_location(*self.pixel(plot, end))
        actions.pointer_action.pointer_up()
        actions.perform()
        return self.shown()

    def pixel(self, plot, point):
        script = "return explorer.plots[arguments[0]].pixelOf(...arguments[1])"
        return map(round, self.driver.execute_script(script, plot, point))
